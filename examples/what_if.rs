//! Several what-if questions of one solved program. Each forks its snapshot, on its own thread.

use cfa::{Analysis, Constraint, fun};

fn main() -> Result<(), cfa::Error> {
    // A library: nothing in it calls `serve`.
    let program = fun! {
        let log = fn message => message;
            retry = fn action => (action log)^attempt;
            serve = fn handler => (handler log)^request
        in serve
    };
    let solution = program.analyze(&Analysis::zero_cfa())?;

    std::thread::scope(|threads| {
        let ask = |name| {
            let row = Constraint::Function {
                function: program.function(name)?,
                at: program.variable("handler")?,
            };
            let fork = solution.assume([row])?;
            let (request, attempt) = (fork.calls("request")?, fork.calls("attempt")?);
            Ok::<_, cfa::Error>(format!(
                "with handler = {name}: ^request calls {request}, ^attempt calls {attempt}"
            ))
        };
        let questions = ["log", "retry", "serve"].map(|name| threads.spawn(move || ask(name)));
        questions
            .into_iter()
            .try_for_each(|question| question.join().unwrap().map(|answer| println!("{answer}")))
    })?;

    assert!(solution.calls("request")?.is_empty(), "the snapshot has not changed");
    Ok(())
}
