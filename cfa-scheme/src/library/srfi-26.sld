;;; SRFI 26

(define-library (srfi 26)
  (export cut cute <> <...>)
  (begin
    (define-syntax cut (syntax-rules () ((_ slot ...) (gather late () () () slot ...))))
    (define-syntax cute (syntax-rules () ((_ slot ...) (gather early () () () slot ...))))

    ;; Takes the slots one by one, and collects bindings, parameters, and the parts of the call.
    (define-syntax gather
      (syntax-rules (<> <...> late early)
        ((_ time bindings (x ...) (part ...)) (let bindings (lambda (x ...) (part ...))))
        ((_ time bindings (x ...) (part ...) <...>) (let bindings (lambda (x ... . more) (apply part ... more))))
        ((_ time bindings (x ...) (part ...) <> slot ...) (gather time bindings (x ... new) (part ... new) slot ...))
        ((_ late bindings xs (part ...) e slot ...) (gather late bindings xs (part ... e) slot ...))
        ((_ early (binding ...) xs (part ...) e slot ...)
         (gather early (binding ... (new e)) xs (part ... new) slot ...))))))
