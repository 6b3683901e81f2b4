package io.fanstore.http;

/**
 * Who has made a request.
 *
 * @param grant what it may do
 * @param revocable whether it has a named token, which may be removed while the request is under way
 * @param check throws the problem that keeps it out, if its token no longer gives that grant
 */
record Caller(Grant grant, boolean revocable, Runnable check) {
    static final Caller OWNER = new Caller(Grant.EVERYTHING, false, () -> {});
    static final Caller STRANGER = new Caller(Grant.NOTHING, false, () -> {});

    void requireNotRevoked() {
        check.run();
    }

    /** Chooses the problem that this caller gets for an exception. */
    Problem problem(Throwable fault) {
        Problem problem = Problem.of(fault);
        return grant.isLimited() ? problem.withoutCause() : problem;
    }
}
