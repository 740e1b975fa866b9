;;; SRFI 8

(define-library (srfi 8)
  (export receive)
  (begin
    (define-syntax receive
      (syntax-rules ()
        ((_ formals producer body ...) (let-values ((formals producer)) body ...))))))
