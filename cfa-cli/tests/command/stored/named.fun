import "named_library.fun" in
let counter = fn step => { step, name = "count \"" ++ r#"up""#, next = fn n => n + step };
    send = fn (o, message) => case message of "next" => o.next | _ => id;
    { name } = counter 2
in ((send (counter 2, "next") 1)^site, name)

assert id not in calls(^site) under 0cfa+tags;
assert callers(fn n) == {^site};
