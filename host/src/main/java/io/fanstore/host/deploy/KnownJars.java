package io.fanstore.host.deploy;

import io.fanstore.host.deploy.Ledger.Section;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** What is known of jars from having run them: which were good, and which were rejected and until when. */
final class KnownJars {

    private record Rejected(Problem problem, BooleanSupplier retry) {}

    private static final String SEPARATOR = "\n";

    private final PrivateCopies copies;
    private final Map<String, String> good;
    private final Map<String, String> hung;
    private final Map<String, Rejected> rejections = new HashMap<>();

    KnownJars(Ledger ledger, PrivateCopies copies) {
        this.copies = copies;
        this.good = ledger.section(Section.GOOD);
        this.hung = ledger.section(Section.HUNG);
        hung.forEach((sum, text) -> {
            String[] halves = text.split(SEPARATOR, 2);
            rejections.put(
                    sum, new Rejected(Problem.failed(halves[0], halves[halves.length - 1]), Rejection.AFTER_HANG));
        });
    }

    List<Jar> lastGood() {
        return good.keySet().stream().flatMap(sum -> copies.find(sum).stream()).toList();
    }

    /** Returns the best that a jar has done. */
    Health.Grade grade(Jar jar) {
        String grade = good.get(jar.sum());
        if (grade == null) {
            return Health.Grade.BROKEN;
        }
        return grade.equals(Health.Grade.WHOLE.name()) ? Health.Grade.WHOLE : Health.Grade.PARTIAL;
    }

    boolean isGood(Jar jar) {
        return good.containsKey(jar.sum());
    }

    void approve(Jar jar, Health.Grade grade) {
        if (grade.compareTo(grade(jar)) > 0) {
            good.put(jar.sum(), grade.name());
        }
    }

    /** Keeps a jar from running until its condition for a retry is met, or it is dropped again. */
    void reject(Rejection rejection) {
        Problem problem = rejection.problem();
        rejections.put(rejection.jar().sum(), new Rejected(problem, rejection.retry()));
        if (rejection.retry().equals(Rejection.AFTER_HANG)) {
            hung.put(rejection.jar().sum(), problem.cause() + SEPARATOR + problem.remedy());
        }
    }

    /** Returns the problem of each rejected jar, by its sum. */
    Map<String, Problem> rejected() {
        var problems = new HashMap<String, Problem>();
        rejections.forEach((sum, rejection) -> problems.put(sum, rejection.problem()));
        return problems;
    }

    void forgetRejection(Jar jar) {
        rejections.remove(jar.sum());
        hung.remove(jar.sum());
    }

    /** Lifts the rejections whose causes may be gone, and tells whether there were any. */
    boolean liftRejections() {
        return rejections.values().removeIf(rejection -> rejection.retry().getAsBoolean());
    }

    /** Forgets the rejections of jars that left the folder, and last good versions that nothing can fall back on. */
    void prune(Plan plan, Set<String> droppedSums) {
        Set<String> needed = new HashSet<>();
        for (Jar jar : plan.wanted()) {
            needed.add(jar.sum());
            if (!isGood(jar)) {
                plan.fallbacks(jar).forEach(fallback -> needed.add(fallback.sum()));
            }
        }
        needed.addAll(rejections.keySet());
        good.keySet().retainAll(needed);
        rejections.keySet().removeIf(sum -> !droppedSums.contains(sum) && !good.containsKey(sum));
        hung.keySet().retainAll(droppedSums);
    }
}
