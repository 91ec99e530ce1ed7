import java.io.*;

public class Main {
    static int[][] pegs;
    static int[] heights;
    static int checksum;

    static void move(int source, int target) {
        int disc = pegs[source][--heights[source]];
        pegs[target][heights[target]++] = disc;
        checksum = checksum * 31 + disc + target;
    }

    static void solve(int discs, int source, int target, int spare) {
        if (discs > 0) {
            solve(discs - 1, source, spare, target);
            move(source, target);
            solve(discs - 1, spare, target, source);
        }
    }

    public static void main(String[] args) throws IOException {
        int size = Integer.parseInt(new BufferedReader(new InputStreamReader(System.in)).readLine());
        pegs = new int[3][size];
        heights = new int[3];
        for (int i = 0; i < size; i++) pegs[0][i] = size - i;
        heights[0] = size;
        solve(size, 0, 2, 1);
        System.out.println(checksum);
    }
}
