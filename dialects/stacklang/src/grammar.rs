//! The grammar of the stack-machine language. Conditions are parsed as expressions, and their type keeps them apart.

use lcc_framework::ast::{ExprKind as E, StmtKind as S, *};

use crate::lexer::Token::{self, *};

plex::parser! {
    pub(crate) fn parse(Token, Span);
    (first, last) {
        first.to(last)
    }

    program: Unit {
        sequence[list] => Unit { items: list.into_iter().map(Item::Statement).collect() },
    }
    sequence: Vec<Stmt> {
        => vec![],
        sequence[list] declaration[declaration] => append(list, declaration),
        sequence[list] statement[statement] => append(list, statement),
    }
    declaration: Stmt {
        Var(ty) names[names] Semicolon => Stmt::declare(span!(), TypeExpr::named(ty), names, None),
        Ref(ty) names[names] Semicolon => Stmt::declare(span!(), TypeExpr::named(ty), names, None),
    }
    names: Vec<Ident> {
        Id(name) => vec![name],
        names[list] Comma Id(name) => append(list, name),
    }

    statement: Stmt {
        variable[target] Assign condition[value] Semicolon => Stmt::new(span!(), S::Assign(target, value)),
        #[no_reduce(Else)]
        If guard[guard] statement[then] => Stmt::new(span!(), S::If(guard, then, None)),
        If guard[guard] statement[then] Else statement[other] => Stmt::new(span!(), S::If(guard, then, Some(other))),
        While guard[guard] statement[body] => Stmt::new(span!(), S::While(guard, body)),
        #[no_reduce(Semicolon)]
        Do statement[body] While guard[guard] => Stmt::new(span!(), S::DoWhile(body, guard)),
        Do statement[body] While guard[guard] Semicolon => Stmt::new(span!(), S::DoWhile(body, guard)),
        For LParen Id(variable) Assign sum[start] Comma sum[limit] RParen statement[body] =>
            Stmt::new(span!(), S::Count { variable, start, limit, step: None, body }),
        For LParen Id(variable) Assign sum[start] Comma sum[limit] Comma sum[step] RParen statement[body] =>
            Stmt::new(span!(), S::Count { variable, start, limit, step: Some(step), body }).gated("for-step"),
        For LParen Id(variable) Colon sum[array] RParen statement[body] =>
            Stmt::new(span!(), S::ForEach { ty: None, variable, array, body }).gated("for-each"),
        Break Semicolon => Stmt::new(span!(), S::Break),
        Continue Semicolon => Stmt::new(span!(), S::Continue),
        Read(read) variable[target] Semicolon =>
            Stmt::new(span!(), S::Assign(target, Expr::new(read.span, E::Builtin(read, vec![])))),
        Write(write) condition[value] Semicolon => Stmt::new(span!(), S::Print(write, vec![value])),
        WriteMsg(write) StringLiteral(text) Semicolon => Stmt::new(span!(), S::Print(write, vec![text])),
        WriteLn(write) Semicolon => Stmt::new(span!(), S::Print(write, vec![])),
        LBrace sequence[list] RBrace => Stmt::new(span!(), S::Block(list)),
        Semicolon => Stmt::new(span!(), S::Empty),
        BadStatement => Stmt::new(span!(), S::Error),
    }
    guard: Expr {
        LParen condition[guard] RParen => guard,
    }

    condition: Expr {
        conjunction[value] => value,
        condition[left] Or(op) conjunction[right] => Expr::binary(left, op, right),
    }
    conjunction: Expr {
        comparison[value] => value,
        conjunction[left] And(op) comparison[right] => Expr::binary(left, op, right),
    }
    comparison: Expr {
        sum[value] => value,
        sum[left] comparison_op[op] sum[right] => Expr::binary(left, op, right),
    }
    // `new` takes the longest sum that follows, so an operator never ends one.
    sum: Expr {
        #[no_reduce(Times, Divide, Mod)]
        term[value] => value,
        #[no_reduce(Times, Divide, Mod)]
        sum[left] sum_op[op] term[right] => Expr::binary(left, op, right),
    }
    term: Expr {
        factor[value] => value,
        term[left] term_op[op] factor[right] => Expr::binary(left, op, right),
    }
    factor: Expr {
        Integer(value) => value,
        variable[value] => value,
        Null => Expr::new(span!(), E::Nil),
        prefix_op[op] factor[value] => Expr::unary(op, value),
        #[no_reduce(Plus, Minus)]
        New sum[size] => Expr::new(span!(), E::NewArray(TypeExpr::named(Ident::new("var")), vec![size])),
        LParen condition[value] RParen => parenthesised(span!(), value),
        BadExpression => Expr::new(span!(), E::Error),
    }
    variable: Expr {
        Id(name) => Expr::name(name),
        Id(name) LBrack sum[index] RBrack => Expr::new(span!(), E::Index(Expr::name(name), index)).gated("arrays"),
    }

    comparison_op: Ident { Eq(op) => op, Neq(op) => op, Lt(op) => op, Le(op) => op, Gt(op) => op, Ge(op) => op }
    sum_op: Ident { Plus(op) => op, Minus(op) => op }
    term_op: Ident { Times(op) => op, Divide(op) => op, Mod(op) => op }
    prefix_op: Ident { Plus(op) => op, Minus(op) => op, Hash(op) => op, Not(op) => op }
}

/// Parentheses around a comparison come with the boolean operators.
fn parenthesised(span: Span, value: Expr) -> Expr {
    let is_comparison = matches!(&*value.kind, E::Binary(_, op, _) if op.text.contains(['<', '>', '=']));
    let whole = Expr::new(span, E::Paren(value));
    if is_comparison { whole.gated("boolean-ops") } else { whole }
}
