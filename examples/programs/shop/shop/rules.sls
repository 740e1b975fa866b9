(library (shop rules)
  (export define-rules)
  (import (rnrs))

  (define (first-that-applies rules x)
    (or ((car rules) x) (first-that-applies (cdr rules) x)))

  (define-syntax rule
    (syntax-rules (else)
      ((_ (x) else result) (lambda (x) result))
      ((_ (x) test result) (lambda (x) (and test result)))))

  (define-syntax define-rules
    (syntax-rules (=>)
      ((_ name (parameters test => result) ...)
       (define (name x) (first-that-applies (list (rule parameters test result) ...) x))))))
