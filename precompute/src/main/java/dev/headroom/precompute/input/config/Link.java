package dev.headroom.precompute.input.config;

import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A link, without its name, so that equal links are equal values. Classes keep the order of the configuration.
 *
 * @param classes with what their calls are believed to send, which under overbooking is less than they declare
 * @param eachClass whether every class and every signalled call has the link's target as its own
 * @param mtuBytes 0 if it has none
 * @param bufferSeconds the buffer, if it is given as a time; else 0
 */
public record Link(
        double capacityBps,
        double bufferBits,
        double clr,
        int maxCalls,
        Method method,
        List<TrafficClass> classes,
        Map<String, ClassPolicy> policies,
        boolean eachClass,
        int mtuBytes,
        double bufferSeconds,
        Operation operation) {
    public Link {
        classes = List.copyOf(classes);
        policies = Map.copyOf(policies);
    }

    /** A link with one target, a buffer of a fixed size, and no policy or MTU. */
    public Link(
            double capacityBps,
            double bufferBits,
            double clr,
            int maxCalls,
            Method method,
            List<TrafficClass> classes) {
        this(capacityBps, bufferBits, clr, maxCalls, method, classes, Map.of(), false, 0, 0, Operation.DEFAULT);
    }

    /** Whether the buffer is given as a time, and so shrinks with the capacity. */
    public boolean bufferIsTime() {
        return bufferSeconds > 0;
    }

    /** The link that the same configuration gives with another capacity. A threshold stays within the buffer. */
    public Link at(double otherBps) {
        double bits = bufferIsTime() ? bufferSeconds * otherBps : bufferBits;
        Method other = method instanceof Method.Pbs pbs ? pbs.at(otherBps, cellsIn(bits)) : method;
        return new Link(
                otherBps, bits, clr, maxCalls, other, classes, policies, eachClass, mtuBytes, bufferSeconds, operation);
    }

    /** Whether the target rests on the belief that some calls send less than they declare. */
    public boolean isOverbooked() {
        return operation.overbook() > 1 || classNames().stream().anyMatch(name -> operation.overbook(name) > 1);
    }

    /** The whole cells that the buffer holds. */
    public double bufferCells() {
        return cellsIn(bufferBits);
    }

    /** A size given as a time may miss a whole number by a rounding error. */
    static double cellsIn(double bits) {
        return Math.floor(bits / Traffic.CELL_BITS + 1e-9);
    }

    public Traffic traffic(int classIndex) {
        return classes.get(classIndex).traffic();
    }

    public List<String> classNames() {
        return classes.stream().map(TrafficClass::name).toList();
    }

    /** A value for each class, in order. */
    public double[] perClass(ToDoubleFunction<Traffic> value) {
        return classes.stream().map(TrafficClass::traffic).mapToDouble(value).toArray();
    }

    /** The sum of a value over a mix, which gives the calls of each class in order. */
    public double total(int[] calls, ToDoubleFunction<Traffic> value) {
        double sum = 0;
        for (int classIndex = 0; classIndex < calls.length; classIndex++) {
            sum += calls[classIndex] == 0 ? 0 : calls[classIndex] * value.applyAsDouble(traffic(classIndex));
        }
        return sum;
    }

    /**
     * The index of a class on this link. {@code place} says where the name was typed, for the error if there is no such
     * class.
     */
    public int indexOf(String className, String place) {
        int classIndex = classNames().indexOf(className);
        if (classIndex < 0) {
            throw new BadInputException(place + ": the link carries no class " + UserText.quote(className) + "; "
                    + UserText.suggest(className, classNames()));
        }
        return classIndex;
    }

    /** The calls of each class in order, from counts by name. */
    public int[] mix(Map<String, Integer> callsByClass, String place) {
        int[] calls = new int[classes.size()];
        callsByClass.forEach((name, count) -> calls[indexOf(name, place)] = count);
        return calls;
    }

    /** The counts of a mix by name, without the idle classes. */
    public Map<String, Integer> named(int[] calls) {
        Map<String, Integer> named = new LinkedHashMap<>();
        for (int classIndex = 0; classIndex < calls.length; classIndex++) {
            if (calls[classIndex] > 0) {
                named.put(classes.get(classIndex).name(), calls[classIndex]);
            }
        }
        return named;
    }

    public Link with(Method otherMethod, List<TrafficClass> otherClasses) {
        return new Link(
                capacityBps,
                bufferBits,
                clr,
                maxCalls,
                otherMethod,
                otherClasses,
                policies,
                eachClass,
                mtuBytes,
                bufferSeconds,
                operation);
    }

    public Link with(List<TrafficClass> otherClasses, Map<String, ClassPolicy> otherPolicies) {
        return new Link(
                capacityBps,
                bufferBits,
                clr,
                maxCalls,
                method,
                otherClasses,
                otherPolicies,
                eachClass,
                mtuBytes,
                bufferSeconds,
                operation);
    }

    public Link withBuffer(double otherBits) {
        return new Link(
                capacityBps, otherBits, clr, maxCalls, method, classes, policies, eachClass, mtuBytes, 0, operation);
    }

    public Link withClr(double otherClr) {
        return new Link(
                capacityBps,
                bufferBits,
                otherClr,
                maxCalls,
                method,
                classes,
                policies,
                eachClass,
                mtuBytes,
                bufferSeconds,
                operation);
    }

    /** This link with just one of its classes. It keeps the stricter of the link's target and the class's. */
    public Link alone(int classIndex) {
        return new Link(
                capacityBps,
                bufferBits,
                Math.min(clr, classClr(classIndex)),
                maxCalls,
                method,
                List.of(classes.get(classIndex)),
                Map.of(),
                false,
                0,
                bufferSeconds,
                operation);
    }

    /** The target for a class's own loss; infinite if it has none. */
    public double classClr(int classIndex) {
        ClassPolicy policy = policies.get(classes.get(classIndex).name());
        if (policy != null && Double.isFinite(policy.clr())) {
            return policy.clr();
        }
        return eachClass ? clr : Double.POSITIVE_INFINITY;
    }

    public boolean hasClassTargets() {
        return eachClass
                || IntStream.range(0, classes.size()).anyMatch(classIndex -> Double.isFinite(classClr(classIndex)));
    }

    public double strictestClr() {
        return IntStream.range(0, classes.size()).mapToDouble(this::classClr).reduce(clr, Math::min);
    }

    /** The least and the most of a value among the classes that have calls. */
    public DoubleSummaryStatistics among(int[] calls, ToDoubleFunction<Traffic> value) {
        return IntStream.range(0, calls.length)
                .filter(classIndex -> calls[classIndex] > 0)
                .mapToDouble(classIndex -> value.applyAsDouble(traffic(classIndex)))
                .summaryStatistics();
    }

    /** Whether all classes send packets of one and the same size. */
    public boolean hasEqualPackets() {
        return Arrays.stream(perClass(Traffic::packetBits)).allMatch(bits -> bits == smallestPacketBits());
    }

    /** The smallest of the classes' typical packet sizes. */
    public double smallestPacketBits() {
        return Arrays.stream(perClass(Traffic::typicalPacketBits)).min().orElseThrow();
    }

    /** −ln of the strictest loss target. At least 3, since large-deviation estimates do not hold for common losses. */
    public double exponent() {
        return Math.max(3, -StrictMath.log(strictestClr()));
    }
}
