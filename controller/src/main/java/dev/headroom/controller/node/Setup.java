package dev.headroom.controller.node;

import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.TableSet;
import java.util.Set;

/**
 * What a controller is started with.
 *
 * @param tables those on the command line
 * @param operators the owners that have the operator role
 */
record Setup(TableSet tables, Storage storage, int maxCalls, Set<String> operators, Platform platform) {}
