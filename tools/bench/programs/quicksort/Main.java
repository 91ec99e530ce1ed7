import java.io.*;

public class Main {
    static void swap(int[] items, int i, int j) {
        int saved = items[i];
        items[i] = items[j];
        items[j] = saved;
    }

    static void sort(int[] items, int low, int high) {
        int pivot = items[(low + high) / 2];
        int i = low, j = high;
        while (i <= j) {
            while (items[i] < pivot) i++;
            while (items[j] > pivot) j--;
            if (i <= j) swap(items, i++, j--);
        }
        if (low < j) sort(items, low, j);
        if (i < high) sort(items, i, high);
    }

    public static void main(String[] args) throws IOException {
        int size = Integer.parseInt(new BufferedReader(new InputStreamReader(System.in)).readLine());
        int[] items = new int[size];
        int seed = 1;
        for (int i = 0; i < size; i++) {
            seed = seed * 1103515245 + 12345;
            items[i] = seed / 256;
        }
        sort(items, 0, size - 1);
        int checksum = 0;
        for (int item : items) checksum = checksum * 31 + item;
        System.out.println(checksum);
    }
}
