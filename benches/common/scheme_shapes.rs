//! Families of Scheme programs whose cost should grow as they do.

pub fn generate(family: &str, n: usize) -> Option<String> {
    let each = |count, part: &dyn Fn(usize) -> String| (0..count).map(part).collect::<String>();
    let lines = |line: &dyn Fn(usize) -> String| each(n, &|i| line(i) + "\n");
    Some(match family {
        // A table of handlers that grows by assignment.
        "pushes.scm" => {
            let pushes = lines(&|i| format!("(set! t (cons (cons 'k{i} (lambda (x) x)) t))"));
            format!("(define t '())\n{pushes}((cdr (assq 'k1 t)) 1)\n")
        }
        // Functions that each catch their own error.
        "guards.scm" => lines(&|i| {
            let body = "(guard (e (#t (display e))) (if x (error \"bad\" x) x))";
            format!("(define (f{i} x) {body})\n(f{i} 1)")
        }),
        // One dispatch on n symbols.
        "messages.scm" => {
            let handlers = lines(&|i| format!("(define (h{i} x) x)"));
            let clauses = lines(&|i| format!("((eq? m 'k{i}) (h{i} m))"));
            format!("{handlers}(define (d m) (cond\n{clauses}(else #f)))\n(d 'k1)\n")
        }
        // n uses of `map` on one list of n items.
        "maps.scm" => {
            let (items, uses) =
                (lines(&|i| format!("(list {i})")), "(map (lambda (x) (car x)) t)\n".repeat(n));
            format!("(define t (list\n{items}))\n{uses}")
        }
        // n uses of `apply`, and one wide function that none of them reaches.
        "applies.scm" => {
            let uses = lines(&|i| format!("(define (g{i} a b) a)\n(apply g{i} (list 1 2))"));
            format!("(define (wide{}) a0)\n{uses}", each(n / 10, &|i| format!(" a{i}")))
        }
        // Each list is the one before, and one more item.
        "appends.scm" => {
            let lists = lines(&|i| format!("(define l{} (append (list {i}) l{i}))", i + 1));
            format!("(define l0 '(1 2))\n{lists}")
        }
        _ => return None,
    })
}
