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
 * Jetty's threads stay free for reads and writes. Waits for the feed and waits for back ends have separate limits, so that
 * idle readers of the feed cannot take the place of a writer.
 */
final class ApiHandler extends Handler.Abstract {
    private static final int MAX_WAITING = 256;

    private final Router router;
    private final AccessCheck access;
    private final Budget budget = Budget.forHeap(Runtime.getRuntime().maxMemory());
    private final ExecutorService waitingForChanges = threadsForWaits();
    private final ExecutorService waitingForBackends = threadsForWaits();

    ApiHandler(Router router, AccessCheck access) {
        this.router = router;
        this.access = access;
    }

    /** Ends every wait, so that its caller is answered before the server goes. */
    void cancelWaits() {
        waitingForChanges.shutdownNow();
        waitingForBackends.shutdownNow();
    }

    @Override
    public boolean handle(Request request, Response response, Callback done) {
        var exchange = new Exchange(request, response, done, budget.new Share());
        try {
            HttpURI uri = request.getHttpURI();
            if (!router.isOpen(uri.getPath())) {
                access.require(exchange::header);
            }
            Match match = router.find(request.getMethod(), uri.getPath(), uri.getQuery());
            Consumer<ByteBuffer> proceed =
                    body -> dispatch(match, new Call(match.variables(), body, exchange, budget, access), exchange);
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

    private void dispatch(Match match, Call call, Exchange exchange) {
        Runnable answer = () -> exchange.send(answer(match.route(), call));
        if (!match.waits()) {
            answer.run();
            return;
        }
        try {
            (match.route().method().equals("GET") ? waitingForChanges : waitingForBackends).execute(answer);
        } catch (RejectedExecutionException e) {
            exchange.send(Problem.busy(MAX_WAITING + " requests are waiting already, or the server is stopping")
                    .reply());
        }
    }

    private static ExecutorService threadsForWaits() {
        return new ThreadPoolExecutor(0, MAX_WAITING, 1, TimeUnit.MINUTES, new SynchronousQueue<>(), task -> {
            var thread = new Thread(task, "fanstore-http-wait");
            thread.setDaemon(true);
            return thread;
        });
    }

    /** Catches errors too: a caller that is left without an answer would wait for ever. */
    private static Reply answer(Route route, Call call) {
        try {
            return route.handler().apply(call);
        } catch (RuntimeException | Error e) {
            return Problem.of(e).reply();
        }
    }
}
