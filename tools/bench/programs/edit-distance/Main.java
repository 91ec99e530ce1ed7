import java.io.*;

public class Main {
    public static void main(String[] args) throws IOException {
        int size = Integer.parseInt(new BufferedReader(new InputStreamReader(System.in)).readLine());
        int[] first = new int[20000], second = new int[20000], row = new int[20001];
        int seed = 1;
        for (int i = 0; i < size; i++) {
            seed = seed * 1103515245 + 12345;
            first[i] = seed / 536870912;
            seed = seed * 1103515245 + 12345;
            second[i] = seed / 536870912;
        }
        for (int j = 0; j <= size; j++) row[j] = j;
        for (int i = 1; i <= size; i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= size; j++) {
                int above = row[j];
                int replaced = diagonal + (first[i - 1] != second[j - 1] ? 1 : 0);
                row[j] = Math.min(Math.min(replaced, above + 1), row[j - 1] + 1);
                diagonal = above;
            }
        }
        System.out.println(row[size]);
    }
}
