// Ways WORK: prints an order of a PACE graph.
import java.io.*;
import java.util.*;

public class Ways {
    public static void main(String[] words) throws IOException {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in));
        int n = Integer.parseInt(in.readLine().split(" ")[2]);
        List<List<Integer>> graph = new ArrayList<>();
        for (int v = 0; v <= n; v++) graph.add(new ArrayList<>());
        for (String line; (line = in.readLine()) != null; ) {
            String[] ends = line.split(" ");
            int u = Integer.parseInt(ends[0]), v = Integer.parseInt(ends[1]);
            graph.get(u).add(v);
            graph.get(v).add(u);
        }
        Collection<Integer> seen = switch (words[0]) {
            case "tree" -> new TreeSet<>();
            case "list" -> new ArrayList<>();
            default -> new HashSet<>();
        };
        List<Integer> order = new ArrayList<>();
        for (int root = 1, at = 0; root <= n; root++) {
            if (!seen.contains(root) && seen.add(root)) order.add(root);
            for (; at < order.size(); at++)
                for (int w : graph.get(order.get(at)))
                    if (!seen.contains(w) && seen.add(w)) order.add(w);
        }
        PrintWriter out = new PrintWriter(new BufferedWriter(new OutputStreamWriter(System.out)));
        for (int v : order) out.println(v);
        out.close();
    }
}
