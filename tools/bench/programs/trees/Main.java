import java.io.*;

public class Main {
    static class Tree {
        Tree left, right;

        Tree(int depth) {
            if (depth > 0) {
                left = new Tree(depth - 1);
                right = new Tree(depth - 1);
            }
        }

        int count() {
            return left == null ? 1 : 1 + left.count() + right.count();
        }
    }

    public static void main(String[] args) throws IOException {
        int size = Integer.parseInt(new BufferedReader(new InputStreamReader(System.in)).readLine());
        Tree[] forest = new Tree[1000];
        for (int i = 0; i < 1000; i++) forest[i] = new Tree(10);
        int total = 0;
        for (int round = 0; round < size; round++) {
            Tree tree = new Tree(10);
            total += tree.count();
            if (round % 16 == 0) forest[round % 1000] = tree;
        }
        for (Tree tree : forest) total += tree.count();
        System.out.println(total);
    }
}
