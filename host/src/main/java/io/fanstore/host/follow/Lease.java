package io.fanstore.host.follow;

/** This host's right to call the back end of a shared copy. */
public interface Lease {
    /** Returns the id of the store whose hosts take turns. */
    String store();

    /** Returns a number that is higher than that of every earlier holder. */
    long term();

    /** Tells whether no other host can have taken the lease over yet. It never blocks. */
    boolean isValid();
}
