import java.io.*;

public class Main {
    static int countPrimes(boolean[] composite, int limit) {
        for (int i = 0; i < limit; i++) composite[i] = false;
        int count = 0;
        for (int i = 2; i < limit; i++) {
            if (!composite[i]) {
                count++;
                for (int multiple = i + i; multiple < limit; multiple += i) composite[multiple] = true;
            }
        }
        return count;
    }

    public static void main(String[] args) throws IOException {
        int size = Integer.parseInt(new BufferedReader(new InputStreamReader(System.in)).readLine());
        boolean[] composite = new boolean[1000000];
        int total = 0;
        for (int round = 0; round < size; round++) total += countPrimes(composite, 1000000 - round);
        System.out.println(total);
    }
}
