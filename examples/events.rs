//! A test suite for an event system, to copy from. Run it with `cargo test --example events`.
//!
//! Each test runs its program, and asserts who may handle what. Those assertions cover every run, and
//! are checked as the test is compiled: `cfa check examples/events.rs` does that without Cargo.

use cfa::{Compiled, Value, fun};

/// A shop whose router picks a handler by the event's topic.
static SHOP: Compiled = fun! {
    let charge = fn order => { status = "charged", amount = order.price * order.count };
        refund = fn claim => { status = "refunded", amount = claim.amount };
        ignore = fn other => { status = "ignored " ++ other.topic, amount = 0 };
        route = fn topic => case topic of "order" => charge | "return" => refund | _ => ignore
    in {
        order = fn (price, count) => (route "order" { topic = "order", price, count })^on_order,
        send_back = fn amount => (route "return" { topic = "return", amount })^on_return,
    }

    // Rust calls the result, so these are `+open`. Plain 0-CFA merges the two calls of `route`.
    assert calls(^on_order) == {charge, refund, ignore} under 0cfa+open;
    assert calls(^on_order) == {charge} under mcfa(1)+tags+open;
    assert callers(refund) == {^on_return} under mcfa(1)+tags+open;
    assert callers(ignore) == {} under 0cfa+tags+open;
    assert refund not in escapes under 0cfa+open;
};

fn call(method: &str, arguments: impl cfa::run::Arguments) -> Value {
    SHOP.eval().unwrap().field(method).unwrap().call(arguments).unwrap()
}

#[test]
fn an_order_is_charged_and_never_refunded() {
    let receipt = call("order", (7, 3));
    assert_eq!(receipt, Value::object([("status", Value::from("charged")), ("amount", 21.into())]));
}

#[test]
fn a_bus_delivers_only_to_its_subscribers() {
    let program = fun! {
        import "programs/lib/bus.fun" in
        let greet = fn login => "hello, " ++ login.user;
            audit = fn any => "seen " ++ any.topic;
            wipe = fn reset => "wiped";
            publish = bus [subscribe ("login", greet), subscribe ("login", audit)]
        in publish { topic = "login", user = "guest" }

        assert calls(^deliver) == {greet, audit};
        assert wipe not in calls(^deliver);
        assert safe;  // no handler reads a field that its event lacks
    };
    assert_eq!(program.eval().unwrap().to_list().unwrap(), ["hello, guest", "seen login"]);
}

#[test]
fn a_logged_handler_is_reached_only_through_its_logger() {
    let program = fun! {
        import "programs/lib/bus.fun" in
        let log = ref [];
            save = fn edit => edit.text;
            publish = bus [subscribe ("edit", logged (log, save))]
        in publish { topic = "edit", text = "draft" }; publish { topic = "close" }; deref log

        assert callers(save) == {^pass_on};
        assert monomorphic(^deliver);
    };
    assert_eq!(program.eval().unwrap().to_list().unwrap(), ["edit"]);
}

fn main() {
    println!("{}", call("order", (7, 3)));
    println!("{}", call("send_back", 21));
}
