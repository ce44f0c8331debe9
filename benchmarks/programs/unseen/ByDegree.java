// The vertices by degree, from a TreeMap.
import java.util.*;

public class ByDegree {
    public static void main(String[] words) {
        Scanner in = new Scanner(System.in);
        in.next();
        in.next();
        long[] keys = new long[in.nextInt() + 1];
        for (int ends = 2 * in.nextInt(); ends > 0; ends--) keys[in.nextInt()] += 1L << 32;
        TreeMap<Long, Integer> sorted = new TreeMap<>();
        for (int v = 1; v < keys.length; v++) sorted.put(keys[v] + v, v);
        StringBuilder answer = new StringBuilder();
        for (int v : sorted.values()) answer.append(v).append('\n');
        System.out.print(answer);
    }
}
