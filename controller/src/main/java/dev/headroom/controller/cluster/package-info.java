/** Runs the service on Aeron Cluster's log, and forwards a member's requests to the leader. */
@NullMarked
package dev.headroom.controller.cluster;

import org.jspecify.annotations.NullMarked;
