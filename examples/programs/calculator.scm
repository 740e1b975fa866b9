;; A table of operations, and a fold over it.
(define (add a b) (+ a b))
(define (mul a b) (* a b))
(define operations (list (cons 'sum add) (cons 'product mul)))
(define (fold op start xs)
  (if (null? xs) start (fold op (op start (car xs)) (cdr xs))))
(define (run name xs) (fold (cdr (assq name operations)) 1 xs))
(run 'sum (map (lambda (n) (mul n n)) '(1 2 3)))
