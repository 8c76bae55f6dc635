package dev.headroom.cli.http;

import dev.headroom.cli.commands.Commands;
import dev.headroom.cli.console.Json;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.Result;
import dev.headroom.controller.node.ControllerServer;
import dev.headroom.controller.transport.Access;
import dev.headroom.controller.transport.http.HttpError;
import dev.headroom.controller.transport.http.Request;
import dev.headroom.controller.transport.http.Response;
import dev.headroom.controller.transport.http.Site;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.FaultException;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.sbe.FaultCode;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The commands of ctl over HTTP. Each request is carried out by a client of the controller in this process. */
public final class JsonApi implements Site, Closeable {
    private final ClientPool clients;
    private final LivePage page;
    private final HeapLimits heap;
    private final RequestReader reader;
    private final Semaphore turns;
    private final Semaphore largeTurns = new Semaphore(1, true);

    /** A proxy polls for notices, and must not wait for another's listing. */
    private final Semaphore noticeTurns = new Semaphore(1, true);

    public JsonApi(ControllerServer controller) {
        this(controller, HeapLimits.measure());
    }

    JsonApi(ControllerServer controller, HeapLimits heap) {
        this.heap = heap;
        reader = new RequestReader(heap.resyncBytes());
        turns = new Semaphore(heap.requestsAtOnce(), true);
        clients = new ClientPool(controller.localAddress(), heap.requestsAtOnce());
        page = new LivePage(controller.metrics());
        // Jackson takes a few tenths of a second to load, which the first call should not wait for.
        reader.read(
                new Request("POST", "", Map.of(), new ByteArrayInputStream(Json.bytes(Output.error(""))), null),
                List.of("result", "message"));
    }

    @Override
    public Response answer(Request request) {
        if (page.paths().contains(request.path())) {
            return request.method().equals("GET") ? page.answer(request) : wrongMethod(request, "GET");
        }
        Route route = Route.BY_PATH.get(request.path());
        if (route == null) {
            return refusal(
                    404,
                    "there is no " + UserText.quote(request.path()) + "; "
                            + UserText.suggest(request.path(), Route.BY_PATH.keySet()));
        }
        if (!route.method().equals(request.method())) {
            return wrongMethod(request, route.method());
        }
        Supplier<Response> work = () -> inTurn(turns, () -> carryOut(route, request));
        return route.size() == Route.Size.SMALL
                ? work.get()
                : inTurn(route.size() == Route.Size.NOTICES ? noticeTurns : largeTurns, work);
    }

    @Override
    public Response refusal(int status, String message) {
        return json(status, Output.error(message));
    }

    @Override
    public int mostBodyBytes(String path) {
        return path.equals(Route.RESYNC) ? heap.resyncBytes() : USUAL_BODY_BYTES;
    }

    @Override
    public void close() {
        page.close();
        clients.close();
    }

    private Response wrongMethod(Request request, String right) {
        return refusal(405, request.path() + " needs " + right + ", got " + UserText.quote(request.method()))
                .with("allow", right.equals("GET") ? "GET, HEAD" : right);
    }

    private Response inTurn(Semaphore queue, Supplier<Response> work) {
        try {
            if (!queue.tryAcquire(Endpoint.DEFAULT_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) {
                return refusal(
                        503, "other requests have kept this one waiting too long, and nothing has changed; try again");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return refusal(503, "the controller is stopping; try again");
        }
        try {
            return work.get();
        } finally {
            queue.release();
        }
    }

    private Response carryOut(Route route, Request request) {
        try {
            Fields fields = reader.read(request, route.fields());
            String owner = owner(fields, request.certifiedName());
            ClientPool.Use<Result> command = client -> run(route, fields, client);
            Result result =
                    route.path().equals(Route.RESYNC) ? clients.useAlone(owner, command) : clients.use(owner, command);
            return json(200, result.json());
        } catch (BadInputException e) {
            return refusal(400, String.valueOf(e.getMessage()));
        } catch (FaultException e) {
            return refusal(
                    statusOf(e),
                    e.getMessage()
                            + (e.isFenced() ? " during this request; list the calls to see what it has left" : ""));
        } catch (IOException e) {
            return refusal(503, e.getMessage() + "; the request may have taken effect, and is safe to repeat");
        }
    }

    private Result run(Route route, Fields fields, HeadroomClient client) throws IOException {
        if (route.size() == Route.Size.CALLS) {
            heap.checkListing(client.status().calls());
        } else if (route.size() == Route.Size.LINKS) {
            heap.checkStatus(client.directory());
        }
        return route.action().run(new Commands(client, heap.noticesPerReply()), fields);
    }

    private static String owner(Fields fields, @Nullable String certifiedName) {
        String claimed = fields.optionalName("owner");
        if (certifiedName == null) {
            return Objects.requireNonNullElse(claimed, Access.DEFAULT_OPERATOR);
        }
        if (!Limits.isName(certifiedName)) {
            throw new HttpError(
                    403,
                    "the certificate's common name " + UserText.quote(certifiedName) + " cannot name an owner; "
                            + Limits.NAME_RULE);
        }
        if (claimed != null && !claimed.equals(certifiedName)) {
            throw new HttpError(
                    403,
                    "\"owner\" is " + UserText.quote(claimed) + ", but the certificate is that of "
                            + UserText.quote(certifiedName)
                            + "; leave it out. An operator names another owner with \"of\"");
        }
        return certifiedName;
    }

    private static int statusOf(FaultException fault) {
        return switch (FaultCode.get((short) fault.code())) {
            case NOT_OPERATOR -> 403;
            case FENCED -> 409;
            case NO_MAJORITY, NO_RESOURCE -> 503;
            default -> 400;
        };
    }

    private static Response json(int status, Object body) {
        return new Response(status, "application/json", Json.bytes(body));
    }
}
