package io.fanstore.transfer;

/** Why a file is being read. */
enum Pass {
    /** To learn something about it. It will be read again. */
    SURVEY,
    /** To make its records. It cannot be read again. */
    LAST
}
