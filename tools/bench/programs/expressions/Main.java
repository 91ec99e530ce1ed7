import java.io.*;

public class Main {
    static class Expression {
        int evaluate(int x) { return x; }
    }

    static class Constant extends Expression {
        final int value;
        Constant(int value) { this.value = value; }
        @Override int evaluate(int x) { return value; }
    }

    static class Sum extends Expression {
        final Expression left, right;
        Sum(Expression left, Expression right) { this.left = left; this.right = right; }
        @Override int evaluate(int x) { return left.evaluate(x) + right.evaluate(x); }
    }

    static class Difference extends Expression {
        final Expression left, right;
        Difference(Expression left, Expression right) { this.left = left; this.right = right; }
        @Override int evaluate(int x) { return left.evaluate(x) - right.evaluate(x); }
    }

    static class Product extends Expression {
        final Expression left, right;
        Product(Expression left, Expression right) { this.left = left; this.right = right; }
        @Override int evaluate(int x) { return left.evaluate(x) * right.evaluate(x); }
    }

    static int seed = 1;

    static int random(int bound) {
        seed = (seed * 75 + 74) % 65537;
        return seed % bound;
    }

    static Expression build(int depth) {
        if (depth == 0) return random(2) == 0 ? new Expression() : new Constant(random(100));
        Expression left = build(depth - 1), right = build(depth - 1);
        int kind = random(3);
        if (kind == 0) return new Sum(left, right);
        if (kind == 1) return new Difference(left, right);
        return new Product(left, right);
    }

    public static void main(String[] args) throws IOException {
        int size = Integer.parseInt(new BufferedReader(new InputStreamReader(System.in)).readLine());
        Expression tree = build(8);
        int checksum = 0;
        for (int x = 0; x < size; x++) checksum = checksum * 31 + tree.evaluate(x);
        System.out.println(checksum);
    }
}
