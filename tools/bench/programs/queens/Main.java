import java.io.*;

public class Main {
    static boolean[] columns, rising, falling;

    static int place(int row, int n) {
        if (row == n) return 1;
        int count = 0;
        for (int column = 0; column < n; column++) {
            if (!columns[column] && !rising[row + column] && !falling[row - column + n]) {
                columns[column] = rising[row + column] = falling[row - column + n] = true;
                count += place(row + 1, n);
                columns[column] = rising[row + column] = falling[row - column + n] = false;
            }
        }
        return count;
    }

    public static void main(String[] args) throws IOException {
        int size = Integer.parseInt(new BufferedReader(new InputStreamReader(System.in)).readLine());
        columns = new boolean[size];
        rising = new boolean[2 * size];
        falling = new boolean[2 * size];
        System.out.println(place(0, size));
    }
}
