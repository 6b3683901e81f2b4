package io.fanstore.http;

import io.fanstore.http.Route.Trait;
import io.fanstore.http.Router.Match;
import java.nio.ByteBuffer;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * Checks each request's access, finds its route, and runs that. A request that waits gets a thread of its own, so that
 * Jetty's threads stay free for reads and writes. Waits for the feed, waits for back ends and queries have separate limits, so that
 * idle readers of the feed cannot take the place of a writer.
 */
final class ApiHandler extends Handler.Abstract {
    private static final int MAX_WAITING = 256;

    private final Router router;
    private final AccessCheck access;
    private final Budget budget = Budget.forHeap(Runtime.getRuntime().maxMemory());
    private final ExecutorService waitingForChanges = threadsForWaits();
    private final ExecutorService waitingForBackends = threadsForWaits();
    private final ExecutorService querying = threadsForWaits();

    ApiHandler(Router router, AccessCheck access) {
        this.router = router;
        this.access = access;
    }

    /** Ends every wait, so that its caller is answered before the server goes. */
    void cancelWaits() {
        waitingForChanges.shutdownNow();
        waitingForBackends.shutdownNow();
        querying.shutdownNow();
    }

    @Override
    public boolean handle(Request request, Response response, Callback done) {
        var exchange = new Exchange(request, response, done, budget.new Share());
        try {
            HttpURI uri = request.getHttpURI();
            Caller caller =
                    router.isOpen(uri.getPath()) ? access.identify(exchange::header) : access.require(exchange::header);
            Match match = router.find(request.getMethod(), uri.getPath(), uri.getQuery());
            caller.grant().require(match.route().access(), match.collection());
            Consumer<ByteBuffer> proceed = body ->
                    dispatch(match, new Call(match.variables(), body, exchange, budget, caller), caller, exchange);
            if (match.route().is(Trait.BODY)) {
                exchange.receive(proceed);
            } else {
                proceed.accept(ByteBuffer.allocate(0));
            }
        } catch (RuntimeException e) {
            exchange.send(Problem.of(e).reply());
        }
        return true;
    }

    private void dispatch(Match match, Call call, Caller caller, Exchange exchange) {
        Runnable answer = () -> exchange.send(answer(match.route(), call, caller));
        if (!match.waits() && !match.isQuery()) {
            answer.run();
            return;
        }
        try {
            threadsFor(match).execute(answer);
        } catch (RejectedExecutionException e) {
            exchange.send(Problem.busy(MAX_WAITING + " requests are waiting already, or the server is stopping")
                    .reply());
        }
    }

    private ExecutorService threadsFor(Match match) {
        if (match.isQuery()) {
            return querying;
        }
        return match.route().method().equals("GET") ? waitingForChanges : waitingForBackends;
    }

    private static ExecutorService threadsForWaits() {
        return new ThreadPoolExecutor(0, MAX_WAITING, 1, TimeUnit.MINUTES, new SynchronousQueue<>(), task -> {
            var thread = new Thread(task, "fanstore-http-wait");
            thread.setDaemon(true);
            return thread;
        });
    }

    /** Catches errors too: a caller that is left without an answer would wait for ever. */
    private static Reply answer(Route route, Call call, Caller caller) {
        try {
            if (route.is(Trait.BODY)) {
                // The body may have taken minutes to arrive.
                caller.requireNotRevoked();
            }
            Reply reply = route.handler().apply(call);
            if (route.method().equals("GET")) {
                // Checked after the read, so that a token never gets what was written after its removal.
                caller.requireNotRevoked();
            }
            return reply;
        } catch (RuntimeException | Error e) {
            return caller.problem(e).reply();
        }
    }
}
