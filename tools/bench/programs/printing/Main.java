import java.io.*;

public class Main {
    public static void main(String[] args) throws IOException {
        int size = Integer.parseInt(new BufferedReader(new InputStreamReader(System.in)).readLine());
        PrintWriter out = new PrintWriter(new BufferedWriter(new OutputStreamWriter(System.out), 1 << 16));
        int value = 0;
        for (int n = 1; n <= size; n++) {
            value = value * 1103515245 + 12345;
            out.print(n);
            out.print(" -> ");
            out.print(value / 4096);
            out.print('\n');
        }
        out.flush();
    }
}
