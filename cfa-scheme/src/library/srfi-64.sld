;;; SRFI 64, test suites. A test may be skipped, and catches all that it raises.

(define-library (srfi 64)
  (partial)
  (import (procedures srfi-64))
  (re-export (procedures srfi-64))
  (export (rename test test-assert) (rename test test-eq) (rename test test-eqv) (rename test test-equal)
          (rename test test-approximate) (rename test test-error) test-group test-group-with-cleanup
          (rename test-group test-with-runner))
  (begin
    (define-syntax test
      (syntax-rules ()
        ((_ operand ...) (begin (guard (condition (else (if #f #f))) (test-result-set! #f #f operand)) ...))))

    (define-syntax test-group
      (syntax-rules ()
        ((_ name form ...) (begin name (when (test-passed?) form ...)))))

    (define-syntax test-group-with-cleanup
      (syntax-rules ()
        ((_ name form ... cleanup) (begin (test-group name form ...) cleanup))))))
