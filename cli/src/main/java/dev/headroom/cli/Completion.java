package dev.headroom.cli;

import picocli.AutoComplete;

/** Prints the completion script for bash and zsh. The build runs it. */
public final class Completion {
    private Completion() {}

    public static void main(String[] arguments) {
        System.out.print(AutoComplete.bash("headroom", Headroom.commandsFor()));
    }
}
