import java.io.*;

public class Main {
    static int[][] multiply(int[][] a, int[][] b, int n) {
        int[][] product = new int[n][n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                int sum = 0;
                for (int k = 0; k < n; k++) sum += a[i][k] * b[k][j];
                product[i][j] = sum;
            }
        }
        return product;
    }

    public static void main(String[] args) throws IOException {
        int size = Integer.parseInt(new BufferedReader(new InputStreamReader(System.in)).readLine());
        int n = 290 + size;
        int[][] base = new int[n][n];
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) base[i][j] = (i * i + 3 * j + i * j) % 19 - 9;
        int[][] power = base;
        for (int round = 0; round < size; round++) power = multiply(power, base, n);
        int checksum = 0;
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) checksum = checksum * 31 + power[i][j];
        System.out.println(checksum);
    }
}
