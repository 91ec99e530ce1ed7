import java.io.*;

public class Main {
    public static void main(String[] args) throws IOException {
        int size = Integer.parseInt(new BufferedReader(new InputStreamReader(System.in)).readLine());
        int capacity = 25 * size;
        int[] best = new int[capacity + 1];
        int seed = 1;
        for (int item = 0; item < size; item++) {
            seed = (seed * 75 + 74) % 65537;
            int weight = seed % 200 + 1, value = seed % 997;
            for (int room = capacity; room >= weight; room--)
                best[room] = Math.max(best[room], best[room - weight] + value);
        }
        System.out.println(best[capacity]);
    }
}
