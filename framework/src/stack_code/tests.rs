use super::*;
use crate::ir::{self, EntityRef};

const HEADER: &str = "function @f(%a: int[], %i: int, %c: bool) -> int {\nentry:\n";

/// The code of a function body, with `;` for line ends and without the types of loads and stores.
fn lowered(body: &str) -> String {
    let module = ir::parse(&format!("{HEADER}{}\n}}", body.replace("; ", "\n"))).unwrap();
    assert_eq!(ir::verify(&module), Ok(()));
    let listing = Printer::new(&module).listing(module.functions.keys().filter(|&id| !module.is_supplied(id)));
    let lines = listing.lines[1..].iter().map(|(line, _)| line.trim().split(" of type").next().unwrap());
    lines.collect::<Vec<_>>().join("; ")
}

#[test]
fn values_stay_on_the_stack_where_they_can() {
    let cases = [
        (
            "%1: int = mul %i, 2; %2: int = sub 7, %1; return %2",
            "const 7; load 1; const 2; mul int; sub int; return int",
        ),
        (
            "%1: int = add %i, 1; check-non-nil %a; %2: int = length %a; check-index %1, %2; \
             %3: int = load-element %a, %1; return %3",
            "load 0; load 1; const 1; add int; arrayload from array of int; return int",
        ),
        (
            "%1: int = add %i, 1; check-index %1, 9; %2: int = load-element %a, %1; return %2",
            "load 0; load 1; const 1; add int; const 9; check index and keep; arrayload from array of int; return int",
        ),
        (
            "%1: bool = lt %i, 0; branch %1, x, y; x:; %2: int = copy 1; jump z; y:; %2: int = neg %i; jump z; \
             z:; %3: int = add %i, %2; return %3",
            "load 1; load 1; const 0; if_cmplt int then b1 else b2; b1:; const 1; goto b3; \
             b2:; load 1; neg int; goto b3; b3:; add int; return int",
        ),
        (
            "%b: int[] = new-array int 9; check-index %i, 9; store-element %b, %i, 1; \
             check-index %i, 3; store-element %b, %i, 2; return 0",
            "const 9; newarray of int; store 3; load 3; load 1; const 1; arraystore into array of int; \
             load 1; const 3; check index; load 3; load 1; const 2; arraystore into array of int; const 0; return int",
        ),
        // Read in the wrong order, read twice, and read on one path only.
        (
            "%1: int = neg 1; %2: int = neg 2; %3: int = sub %2, %1; return %3",
            "const 1; neg int; store 3; const 2; neg int; load 3; sub int; return int",
        ),
        (
            "%1: int = neg 1; %2: int = add %1, %1; %3: int = add %2, %2; return %3",
            "const 1; neg int; store 3; load 3; load 3; add int; store 3; load 3; load 3; add int; return int",
        ),
        (
            "%1: int = neg 1; branch %c, x, y; x:; return %1; y:; return 0",
            "const 1; neg int; store 3; load 2; if_true then b1 else b2; b1:; load 3; return int; b2:; const 0; return int",
        ),
        (
            "%1: int = neg 1; print-int %1; return %1",
            "const 1; neg int; store 3; load 3; primitive print-int; load 3; return int",
        ),
        // `i` changes after the second operand is under way, so it cannot be pushed early.
        (
            "%1: int = neg %i; %i: int = copy 5; %2: int = sub %i, %1; return %2",
            "load 1; neg int; store 3; const 5; store 1; load 1; load 3; sub int; return int",
        ),
        (
            "%1: int = neg 1; jump x; x:; print-int %1; branch true, x, y; y:; return 0",
            "const 1; neg int; store 3; goto b1; b1:; load 3; primitive print-int; goto b1",
        ),
    ];
    for (body, expected) in cases {
        assert_eq!(lowered(body), expected);
    }
}

#[test]
fn a_fused_check_keeps_its_place() {
    let text = format!("{HEADER}check-non-zero %i\n%1: int = div 1, %i\nreturn %1\n}}");
    let body = lower(&ir::parse(&text).unwrap(), FunctionId::new(0));
    let place = body.blocks[0].instructions[2].guard(Check::NonZero).unwrap();
    assert_eq!(place.start as usize, 1 + HEADER.len());
}
