// The vertices by degree, by selection from a linked list.
import java.io.*;
import java.util.*;

public class Selection {
    public static void main(String[] words) throws IOException {
        StreamTokenizer in = new StreamTokenizer(new BufferedInputStream(System.in));
        for (int word = 0; word < 3; word++) in.nextToken();
        int[] degree = new int[(int) in.nval + 1];
        in.nextToken();
        while (in.nextToken() != StreamTokenizer.TT_EOF) degree[(int) in.nval]++;
        List<Integer> left = new LinkedList<>();
        for (int v = 1; v < degree.length; v++) left.add(v);
        StringBuilder answer = new StringBuilder();
        while (!left.isEmpty()) {
            Integer least = Collections.min(left, Comparator.comparingInt(v -> degree[v]));
            left.remove(least);
            answer.append(least).append('\n');
        }
        System.out.print(answer);
    }
}
