package io.fanstore.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.console.Caller;
import io.fanstore.console.Console;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The host's side of one connection. Requests run on a second thread, so that this one can pass on the caller's input,
 * and can cancel the request if the caller goes away.
 */
final class Conversation {

    private static final int REFUSED = 1;

    private final Wire wire;
    private final Server server;
    private @Nullable Thread worker;
    private @Nullable Console console;
    private Console.@Nullable Session session;

    Conversation(Wire wire, Server server) {
        this.wire = wire;
        this.server = server;
    }

    void run() {
        try (wire) {
            wire.send(Frame.of(
                    Frame.HELLO,
                    List.of(
                            Frame.PROTOCOL,
                            server.kind().name(),
                            Long.toString(ProcessHandle.current().pid()))));
            Frame greeting = wire.receive();
            if (greeting != null) {
                converse(new RemoteCaller(wire, greeting.texts()));
            }
        } catch (IOException gone) {
            // The client has gone, so there is nobody to answer.
        } finally {
            end();
        }
    }

    void hangUp() {
        wire.close();
    }

    private void converse(RemoteCaller caller) throws IOException {
        for (Frame frame = wire.receive(); frame != null; frame = wire.receive()) {
            Frame request = frame;
            if (request.type() == Frame.DATA || request.type() == Frame.FAILED) {
                caller.deliver(request);
            } else if (request.type() == Frame.STOP && server.kind() != Host.Kind.EMBEDDED) {
                wire.send(Frame.of(Frame.ACCEPTED, List.of()));
                server.stopHost();
            } else if (server.begin()) {
                worker = Server.daemon("command", () -> answer(request, caller));
                worker.start();
            } else {
                return;
            }
        }
    }

    private void answer(Frame request, RemoteCaller caller) {
        boolean answered = false;
        try {
            wire.send(Frame.of(Frame.ACCEPTED, List.of()));
            List<String> outcome = perform(request, caller);
            caller.flush();
            wire.send(Frame.of(Frame.EXIT, outcome));
            answered = true;
        } catch (IOException gone) {
            // The client has gone, so there is nobody to answer.
        } finally {
            server.end();
            if (!answered) {
                wire.close();
            }
        }
    }

    private synchronized List<String> perform(Frame request, RemoteCaller caller) throws IOException {
        if (request.type() == Frame.STOP) {
            return refuse(
                    "the host is part of the application in process "
                            + ProcessHandle.current().pid() + ": stop that",
                    caller);
        }
        Console present = server.console().orElse(null);
        if (present == null) {
            return refuse("the host bundle has been stopped: run fanstore stop, and start again", caller);
        }
        if (session == null || !present.equals(console)) {
            closeSession();
            console = present;
            session = present.open(caller);
        }
        List<String> words = request.texts();
        return switch (request.type()) {
            case Frame.RUN -> List.of(Integer.toString(session.run(words)));
            case Frame.EXECUTE -> List.of(Integer.toString(session.execute(words.get(0))));
            case Frame.COMPLETE -> {
                Console.Completed completed = session.complete(words.get(1), Integer.parseInt(words.get(0)));
                yield Stream.concat(Stream.of("0", completed.text()), completed.choices().stream())
                        .toList();
            }
            // Only Tab in a client of another release asks for anything else. It is offered nothing.
            default -> List.of(Integer.toString(REFUSED));
        };
    }

    private static List<String> refuse(String message, Caller caller) throws IOException {
        caller.err().write((message + "\n").getBytes(UTF_8));
        return List.of(Integer.toString(REFUSED));
    }

    private void end() {
        if (worker != null) {
            worker.interrupt();
        }
        closeSession();
    }

    private synchronized void closeSession() {
        if (session != null) {
            session.close();
        }
    }
}
