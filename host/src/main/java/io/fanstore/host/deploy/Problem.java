package io.fanstore.host.deploy;

import io.fanstore.api.admin.BundleStatus.State;

/**
 * Why a file is not running, in the two halves of a sentence that begins with its name.
 *
 * @param state how it is shown
 * @param cause such as "is not a jar"
 * @param remedy such as "take it out of the folder"
 */
record Problem(State state, String cause, String remedy) {

    static Problem waiting(String cause, String remedy) {
        return new Problem(State.WAITING, cause, remedy);
    }

    static Problem failed(String cause, String remedy) {
        return new Problem(State.FAILED, cause, remedy);
    }

    static Problem ignored(String cause, String remedy) {
        return new Problem(State.IGNORED, cause, remedy);
    }

    boolean isFailure() {
        return state == State.FAILED;
    }

    String sentence(String file) {
        return file + " " + cause + ": " + remedy;
    }

    /** Adds that another version runs instead. */
    Problem withFallback(State shown, Jar running) {
        return new Problem(shown, cause + ", so version " + running.version() + " runs in its place", remedy);
    }
}
