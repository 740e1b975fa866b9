;;; The procedures of SRFI 64, test suites. `library.scm` says how these are written. Those that give a
;;; runner its callbacks are left out, so they are unknown code.

(returns unspecified (xs ...) test-begin test-end test-runner-reset test-result-clear test-result-remove)
(returns unspecified (xs ...) test-runner-current test-result-kind)
(returns nothing (xs ...) test-runner-get test-runner-simple test-runner-null test-runner-create test-runner-pass-count
  test-runner-fail-count test-runner-xpass-count test-runner-xfail-count test-runner-skip-count test-runner-test-name)
(returns (list-of string) (xs ...) test-runner-group-path test-runner-group-stack)
(returns boolean (xs ...) test-runner? test-passed?)
(returns (lambda specifier (runner) boolean) (xs ...) test-match-name test-match-nth)
(define (test-skip specifiers ...) (do-maybe (call (only procedure specifiers) other)))
(alias test-skip test-expect-fail)
(define (test-match-any specifiers ...) (begin (test-skip specifiers ...) (lambda specifier (runner) boolean)))
(alias test-match-any test-match-all)

(helper (test-result) (either (recall tested) (recall raised) (any-data)))
(define (test-result-set! runner name x) (do-maybe (remember tested x)))
(define (test-result-ref runner name default ...) (either (test-result) default))
(define (test-result-alist runner) (list-of (cons symbol (test-result))))
