;;; SRFI 2

(define-library (srfi 2)
  (export and-let*)
  (begin
    (define-syntax and-let*
      (syntax-rules ()
        ((_ ()) #t)
        ((_ () body ...) (let () body ...))
        ((_ ((name value))) value)
        ((_ ((test))) test)
        ((_ (name)) name)
        ((_ ((name value) claw ...) body ...) (let ((name value)) (and name (and-let* (claw ...) body ...))))
        ((_ ((test) claw ...) body ...) (and test (and-let* (claw ...) body ...)))
        ((_ (name claw ...) body ...) (and name (and-let* (claw ...) body ...)))))))
