//! Any tokens, one for each byte, so that many inputs parse. Those are printed, run and checked,
//! and the others analysed.

#![no_main]

use cfa_core::{Analysis, Limits, parse, parse_tolerant};

const TOKENS: &str = "x y f _ not val 0 1 2 9223372036854775807 true false fn fun λ let rec and in if \
    then else => -> . = ; , ( ) ( ) ^ ^1 ^l ² { } + - * / % ! < <= == >= && || # : | lambda \n \
    (fn~x~=>~x) (f~x) let~f~x~=~x~in assert calls values result monomorphic unreachable under \
    assert~result~==~{} assert~monomorphic(^l) assert~unreachable(^l) assert~values(x)~<=~{f} \
    case pcase lcase match of with or | | [ ] [ ] :: := ref deref Some Nil Some(x) () [] True {- -} ' \
    case~x~of~[x]~=> let~(x,~y)~=~x~in fun~f~x~=~x~in let~of~=~1~in Nil^l \
    \"a\" \"\\n\" \" ++ .x .y {~x~} {~x~=~1,~y~=~f~} case~x~of~{~x~}~=> import import~\"a\"~in \
    assert~f~not~in~result assert~callers(f)~==~{^l} callers string +tags budget 0cfa 1cfa mcfa(1) cpa expand +sign +const +origin int";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let tokens: Vec<_> = TOKENS.split(' ').collect();
    let words: Vec<_> = bytes.iter().map(|&byte| tokens[byte as usize % tokens.len()]).collect();
    let (program, mistakes) = parse_tolerant(&words.join(" ").replace('~', " "));
    if !mistakes.is_empty() {
        let analysis: Analysis = "mcfa(1)+sign+flow+path".parse().unwrap();
        let _ = program.analyze(&analysis.with_budget(20_000)).map(|solution| solution.to_string());
        return drop((program.to_string(), program.types_with_budget(20_000)));
    }

    let labelled = program.to_string();
    assert_eq!(parse(&labelled).unwrap().to_string(), labelled);
    let plain = program.expanded(&Analysis::zero_cfa()).unwrap();
    assert_eq!(parse(&plain).unwrap().constraints(), program.constraints());
    if let Ok(expanded) = program.expanded(&Analysis::expand_all().with_budget(5000)) {
        parse(&expanded).unwrap();
    }
    // A failed assertion runs the program for much longer.
    if program.eval_with(Limits::default().with_calls(200)).is_ok() {
        let _ = program.check_with_budget(20_000);
    }
});
