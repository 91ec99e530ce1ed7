import java.io.*;

public class Main {
    static void spread(double[][] source, double[][] target, int n) {
        for (int i = 1; i < n - 1; i++) {
            for (int j = 1; j < n - 1; j++) {
                double around = source[i - 1][j] + source[i + 1][j] + source[i][j - 1] + source[i][j + 1];
                target[i][j] = source[i][j] + 0.2 * (around - 4.0 * source[i][j]);
            }
        }
    }

    public static void main(String[] args) throws IOException {
        int size = Integer.parseInt(new BufferedReader(new InputStreamReader(System.in)).readLine());
        int n = 200 + size / 100;
        double[][] plate = new double[n][n], other = new double[n][n];
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) other[i][j] = plate[i][j] = i == 0 ? 100.0 : 20.0;
        for (int round = 0; round < size; round++) {
            spread(plate, other, n);
            spread(other, plate, n);
        }
        double total = 0.0;
        for (double[] row : plate)
            for (double cell : row) total += cell;
        System.out.println((int) (total * 100.0) % 1000000000);
    }
}
