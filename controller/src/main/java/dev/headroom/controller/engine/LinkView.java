package dev.headroom.controller.engine;

/** What can be asked about one link. Classes go by id. */
public interface LinkView {
    /** How many classes the link carries. */
    int classCount();

    /** The id of one of them, counted from 0. */
    int classId(int classIndex);

    /** The calls of a class. One that crosses the link twice counts twice. */
    int calls(int classId);

    /** The calls that came with a descriptor, whether or not they reserve anything. */
    int signalledCalls();

    double capacityBps();

    /** The mean rates of its calls together. A descriptor counts with its sustained rate. */
    double loadBps();

    /** How many more calls of a class the table allows now, draining and the call table aside. */
    int room(int classId);

    /** Like {@link #room}, as if these calls, counted by class id, were up too; -1 if they do not fit themselves. */
    int roomBeside(int classId, int[] moreCalls);

    /** Whether the link has more calls, in all or of a class, than it would admit. */
    boolean isOverLimit();
}
