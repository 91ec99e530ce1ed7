import java.io.*;

public class Main {
    public static void main(String[] args) throws IOException {
        int size = Integer.parseInt(new BufferedReader(new InputStreamReader(System.in)).readLine());
        int characters = 0, matches = 0;
        String line = "";
        for (int round = 0; round < size; round++) {
            line = "";
            for (int i = 0; i < 30; i++) line = line.concat(Integer.toString(round + i * i)).concat(", ");
            int length = line.length();
            characters += length;
            if (line.substring(length - 4, length).equals("42, ")) matches++;
        }
        System.out.println(line);
        System.out.println(characters);
        System.out.println(matches);
    }
}
