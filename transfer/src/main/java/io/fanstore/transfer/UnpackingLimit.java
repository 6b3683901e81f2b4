package io.fanstore.transfer;

/** Stops a small file that unpacks to an enormous one. Real tables shrink to a tenth or so, and seldom to a hundredth. */
final class UnpackingLimit {
    private static final long ALWAYS_ALLOWED = 32 << 20;
    private static final long MOST_TIMES = 200;

    private UnpackingLimit() {}

    static void check(long packed, long unpacked, String advice) {
        if (unpacked > ALWAYS_ALLOWED && unpacked > MOST_TIMES * packed) {
            throw new RefusedFileException(
                    "the file unpacks past the limit, which is 32 MiB or 200 times its packed size,"
                            + " whichever is more: if you trust it, " + advice);
        }
    }
}
