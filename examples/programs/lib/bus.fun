// An event bus. An event is an object with a `topic`; a handler is a function of an event.
import "lists.fun" in
let subscribe = fn (topic, handler) => { topic, handler };

    // One function for each event, from a list of subscriptions. It gives the handlers' answers.
    bus = fn subscriptions => fn event =>
        fold (
            fn (answers, s) =>
                if s.topic == event.topic then append (answers, [(s.handler event)^deliver]) else answers,
            [],
            subscriptions,
        );

    // A handler that notes each event in a cell before it passes it on.
    logged = fn (log, inner) => fn seen => (log := seen.topic :: deref log; (inner seen)^pass_on)
in
