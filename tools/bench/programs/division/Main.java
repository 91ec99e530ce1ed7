import java.io.*;

public class Main {
    static int gcd(int a, int b) {
        while (b != 0) {
            int rest = a % b;
            a = b;
            b = rest;
        }
        return a;
    }

    public static void main(String[] args) throws IOException {
        int size = Integer.parseInt(new BufferedReader(new InputStreamReader(System.in)).readLine());
        int divisors = 0, digits = 0;
        for (int n = 1; n <= size; n++) {
            divisors += gcd(n, size + 360);
            for (int rest = n; rest > 0; rest /= 10) digits += rest % 10;
        }
        System.out.println(divisors);
        System.out.println(digits);
    }
}
