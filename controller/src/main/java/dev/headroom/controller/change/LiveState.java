package dev.headroom.controller.change;

/** A state that can be written out as records, a page at a time between its changes. */
public interface LiveState {
    /** All but the calls. */
    void restateSettings(ChangeWriter out);

    /** A page of calls. Start with cursor 0, and go on with the cursor returned until that is 0. */
    int restateCalls(int cursor, ChangeWriter out);

    /** How many names of links, classes and owners the settings have. */
    int names();

    /** How many names a reload that is under way will record. */
    int comingNames();

    /** What all pages of calls take. */
    long callBytes();

    /** How many records it takes to confirm and release every live call. */
    int endings();
}
