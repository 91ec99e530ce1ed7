import java.io.*;

public class Main {
    static class Entry {
        final int key;
        Entry next;

        Entry(int key, Entry next) {
            this.key = key;
            this.next = next;
        }
    }

    final Entry[] buckets = new Entry[4096];

    boolean toggle(int key) {
        int bucket = key % 4096;
        Entry previous = null;
        for (Entry entry = buckets[bucket]; entry != null; entry = entry.next) {
            if (entry.key == key) {
                if (previous == null) buckets[bucket] = entry.next;
                else previous.next = entry.next;
                return false;
            }
            previous = entry;
        }
        buckets[bucket] = new Entry(key, buckets[bucket]);
        return true;
    }

    public static void main(String[] args) throws IOException {
        int size = Integer.parseInt(new BufferedReader(new InputStreamReader(System.in)).readLine());
        Main set = new Main();
        int seed = 1, added = 0;
        for (int i = 0; i < size; i++) {
            seed = seed * 1103515245 + 12345;
            if (set.toggle(seed / 65536 + 32768)) added++;
        }
        System.out.println(added);
    }
}
