//! The grammar of the C subset.

use lcc_framework::ast::{ExprKind as E, StmtKind as S, *};

use crate::lexer::Token::{self, *};

plex::parser! {
    pub(crate) fn parse(Token, Span);
    (first, last) {
        first.to(last)
    }

    program: Unit {
        block[block] => Unit { items: vec![Item::Statement(block)] },
    }
    block: Stmt {
        LBrace stmts[list] RBrace => Stmt::new(span!(), S::Block(list)),
    }
    decls: Vec<Stmt> {
        => vec![],
        decls[list] decl[decl] => append(list, decl),
        decls[list] BadStatement => append(list, Stmt::new(span!(), S::Error)),
    }
    decl: Stmt {
        ty[ty] Id(name) Semicolon => Stmt::declare(span!(), ty, vec![name], None),
    }
    ty: TypeExpr {
        Int(name) => TypeExpr::named(name),
        Boolean(name) => TypeExpr::named(name),
        ty[ty] LBrack Integer(size) RBrack => ty.array(Some(size)).gated("arrays"),
    }
    stmts: Vec<Stmt> {
        #[no_reduce(BadStatement)]
        decls[list] => list,
        stmts[list] stmt[stmt] => append(list, stmt),
    }

    stmt: Stmt {
        loc[target] Assign or[value] Semicolon => Stmt::new(span!(), S::Assign(target, value)),
        #[no_reduce(Else)]
        If guard[guard] stmt[then] => Stmt::new(span!(), S::If(guard, then, None)),
        If guard[guard] stmt[then] Else stmt[other] => Stmt::new(span!(), S::If(guard, then, Some(other))),
        While guard[guard] stmt[body] => Stmt::new(span!(), S::While(guard, body)),
        Do stmt[body] While guard[guard] Semicolon => Stmt::new(span!(), S::DoWhile(body, guard)),
        Break Semicolon => Stmt::new(span!(), S::Break),
        Continue Semicolon => Stmt::new(span!(), S::Continue),
        Print(print) guard[value] Semicolon => Stmt::new(span!(), S::Print(print, vec![value])),
        block[block] => block,
        BadStatement => Stmt::new(span!(), S::Error),
    }
    guard: Expr {
        LParen or[guard] RParen => guard,
    }
    loc: Expr {
        Id(name) => Expr::name(name),
        loc[array] LBrack or[index] RBrack => Expr::new(span!(), E::Index(array, index)).gated("arrays"),
    }

    or: Expr {
        join[value] => value,
        or[left] Or(op) join[right] => Expr::binary(left, op, right),
    }
    join: Expr {
        equality[value] => value,
        join[left] And(op) equality[right] => Expr::binary(left, op, right),
    }
    equality: Expr {
        rel[value] => value,
        equality[left] equality_op[op] rel[right] => Expr::binary(left, op, right),
    }
    rel: Expr {
        expr[value] => value,
        expr[left] rel_op[op] expr[right] => Expr::binary(left, op, right),
    }
    expr: Expr {
        term[value] => value,
        expr[left] expr_op[op] term[right] => Expr::binary(left, op, right),
    }
    term: Expr {
        unary[value] => value,
        term[left] term_op[op] unary[right] => Expr::binary(left, op, right),
    }
    unary: Expr {
        Not(op) unary[value] => Expr::unary(op, value),
        Minus(op) unary[value] => Expr::unary(op, value),
        LParen or[value] RParen => Expr::new(span!(), E::Paren(value)),
        loc[value] => value,
        Integer(value) => value,
        True => Expr::new(span!(), E::Bool(true)),
        False => Expr::new(span!(), E::Bool(false)),
        BadExpression => Expr::new(span!(), E::Error),
    }

    equality_op: Ident { Eq(op) => op, Neq(op) => op }
    rel_op: Ident { Lt(op) => op, Le(op) => op, Gt(op) => op, Ge(op) => op }
    expr_op: Ident { Plus(op) => op, Minus(op) => op }
    term_op: Ident { Times(op) => op, Divide(op) => op, Mod(op) => op }
}
