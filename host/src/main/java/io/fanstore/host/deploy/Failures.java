package io.fanstore.host.deploy;

import static java.util.Objects.requireNonNullElse;

import io.fanstore.host.secrets.Secrets;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.framework.BundleException;

/** Puts what a bundle threw into plain words. */
final class Failures {

    private static final String CORRECT_IT = "replace it with a corrected jar";
    private static final int LONGEST_MESSAGE = 400;

    /** Java 17 writes class files of version 61. */
    private static final int CLASS_VERSION_OFFSET = 44;

    private Failures() {}

    static Problem invalidManifest(Exception failure) {
        return Problem.failed("has a manifest that is not valid (" + message(trace(failure)) + ")", CORRECT_IT);
    }

    static Problem ofInstall(Exception failure) {
        return Problem.failed("could not be installed (" + message(trace(failure)) + ")", CORRECT_IT);
    }

    static Problem ofStart(Throwable failure) {
        // The framework's own wrapper says only that the activator threw.
        Throwable cause = failure instanceof BundleException ? failure.getCause() : null;
        return explain("failed to start", trace(requireNonNullElse(cause, failure)), CORRECT_IT);
    }

    /** Explains a component's failure from its stack trace, which is all that Declarative Services keeps. */
    static Problem ofComponent(String component, String trace) {
        return explain("failed to activate " + component, trace, "correct its settings, or " + CORRECT_IT);
    }

    static Problem ofNameConflict(String clause) {
        String[] halves = Secrets.mask(clause).split(": ", 2);
        return Problem.failed("is of no use, because " + halves[0], halves.length > 1 ? halves[1] : "take it out");
    }

    static Problem needsJava(String release) {
        return Problem.failed(
                "needs Java " + release + ", and this is Java "
                        + Runtime.version().feature(),
                "run Fanstore on a newer Java, or build the bundle for this one");
    }

    private static Problem explain(String what, String trace, String remedy) {
        Matcher tooNew = Pattern.compile("UnsupportedClassVersionError.*?class file version (\\d{1,4})")
                .matcher(trace);
        if (tooNew.find()) {
            return needsJava(String.valueOf(Integer.parseInt(tooNew.group(1)) - CLASS_VERSION_OFFSET));
        }
        Matcher noClass = Pattern.compile("ClassNotFoundException: ([\\w.$]+)").matcher(trace);
        if (noClass.find()) {
            return Problem.failed(
                    what + " (the class " + noClass.group(1) + " is missing)",
                    "rebuild it with that class inside, or its package in Import-Package");
        }
        return Problem.failed(what + " (" + message(trace) + ")", remedy);
    }

    /** Returns the outermost message that is not just the name of its cause, and the innermost if it adds to that. */
    private static String message(String trace) {
        List<String> lines = trace.lines().toList();
        var messages = new ArrayList<String>();
        for (int i = 0; i < lines.size(); i++) {
            if (i == 0 || lines.get(i).startsWith("Caused by: ")) {
                messages.add(lines.get(i).replaceFirst("^(Caused by: )?(([\\w$]+\\.)+[\\w$]+: )*", ""));
            }
        }
        String innermost = messages.isEmpty() ? "" : messages.get(messages.size() - 1);
        String outermost = messages.stream()
                .filter(message -> !message.matches("([\\w$]+\\.)+[\\w$]+"))
                .findFirst()
                .orElse(innermost);
        String message = Secrets.mask(outermost.contains(innermost) ? outermost : outermost + "; " + innermost);
        return message.length() > LONGEST_MESSAGE ? message.substring(0, LONGEST_MESSAGE) + "..." : message;
    }

    static String trace(Throwable failure) {
        var text = new StringWriter();
        failure.printStackTrace(new PrintWriter(text));
        return text.toString();
    }
}
