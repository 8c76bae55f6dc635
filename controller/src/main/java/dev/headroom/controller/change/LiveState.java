package dev.headroom.controller.change;

/** A state that can be written out as records, a page at a time between its changes. */
public interface LiveState {
    /** All but the calls and the notices. */
    void restateSettings(ChangeWriter out);

    /** A page of calls or notices. Start with cursor 0, and go on with the cursor returned until that is 0. */
    int restateCalls(int cursor, ChangeWriter out);

    /** How many entries the settings have, none longer than a name's. */
    int names();

    /** How many names a reload that is under way will record. */
    int comingNames();

    /** What all pages take. */
    long callBytes();

    /** How many records it takes to confirm and release every live call. */
    int endings();

    /** What the texts of those calls add to these records, at most. */
    long endingTextBytes();
}
