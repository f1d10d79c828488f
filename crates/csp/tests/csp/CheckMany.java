import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.xcsp.parser.callbacks.SolutionChecker;

/**
 * Runs XCSP3's checker on many files in one Java process, as starting one takes far longer than a check.
 * The arguments are pairs of an instance and a solution. Each pair gets one line, with all that the checker said.
 */
public class CheckMany {
    public static void main(String[] files) {
        PrintStream console = System.out;
        for (int at = 0; at < files.length; at += 2) {
            ByteArrayOutputStream said = new ByteArrayOutputStream();
            System.setOut(new PrintStream(said, true));
            try {
                SolutionChecker.main(new String[] {files[at], files[at + 1]});
            } catch (Throwable failure) {
                System.out.println("FAILED " + failure);
            }
            console.println(said.toString().replaceAll("LOG: .*", "").replaceAll("\\s+", " ").trim());
        }
    }
}
