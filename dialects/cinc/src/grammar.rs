//! Cinc's grammar.

use lcc_framework::ast::{ExprKind as E, StmtKind as S, *};

use crate::lexer::Token::{self, *};

plex::parser! {
    pub(crate) fn parse(Token, Span);
    (first, last) {
        first.to(last)
    }

    program: Unit {
        functions[items] => Unit { items },
    }
    globals: Vec<Item> {
        => vec![],
        globals[list] declaration[declaration] => append(list, Item::Statement(declaration)),
        globals[list] BadStatement => list,
    }
    functions: Vec<Item> {
        #[no_reduce(BadStatement)]
        globals[list] => list,
        functions[list] function[function] => append(list, Item::Function(function)),
        functions[list] BadStatement => list,
    }
    function: Function {
        Func Id(name) Colon formals[parameters] Arrow result[result] block[body] =>
            Function { name, parameters, result, body, span: span!() },
    }
    formals: Vec<Parameter> {
        Void => vec![],
        parameters[list] => list,
    }
    parameters: Vec<Parameter> {
        ty[ty] Id(name) => vec![Parameter { mode: None, ty, name }],
        parameters[list] Comma ty[ty] Id(name) => append(list, Parameter { mode: None, ty, name }),
    }
    result: Option<TypeExpr> {
        Void => None,
        ty[ty] => Some(ty),
    }

    declaration: Stmt {
        ty[ty] names[names] Semicolon => Stmt::declare(span!(), ty, names, None),
    }
    names: Vec<Ident> {
        Id(name) => vec![name],
        names[list] Id(name) => append(list, name),
        names[list] Comma Id(name) => append(list, name),
    }
    ty: TypeExpr {
        simple_type[ty] => ty,
        ty[element] LBrack RBrack => element.array(None),
    }
    simple_type: TypeExpr {
        Int(name) => TypeExpr::named(name),
        Bool(name) => TypeExpr::named(name),
        Str(name) => TypeExpr::named(name),
    }

    block: Stmt {
        Colon statements[list] Dot => Stmt::new(span!(), S::Block(list)),
    }
    statements: Vec<Stmt> {
        => vec![],
        statements[list] statement[statement] => append(list, statement),
    }
    statement: Stmt {
        block[block] => block,
        declaration[declaration] => declaration,
        call[call] Semicolon => Stmt::new(span!(), S::Evaluate(call)),
        variable[target] Assign or[value] Semicolon => Stmt::new(span!(), S::Assign(target, value)),
        Print(print) expressions[values] Semicolon => Stmt::new(span!(), S::Print(print, values)),
        Return or[value] Semicolon => Stmt::new(span!(), S::Return(Some(value))),
        If or[guard] block[then] => Stmt::new(span!(), S::If(guard, then, None)),
        If or[guard] block[then] Else block[other] => Stmt::new(span!(), S::If(guard, then, Some(other))),
        While or[guard] block[body] => Stmt::new(span!(), S::While(guard, body)),
        For Id(variable) or[start] Arrow or[limit] block[body] =>
            Stmt::new(span!(), S::Count { variable, start, limit, step: None, body }),
        For Id(variable) In or[array] block[body] => Stmt::new(span!(), S::ForEach { ty: None, variable, array, body }),
        Break Semicolon => Stmt::new(span!(), S::Break),
        Continue Semicolon => Stmt::new(span!(), S::Continue),
        BadStatement => Stmt::new(span!(), S::Error),
    }

    expressions: Vec<Expr> {
        or[value] => vec![value],
        expressions[list] Comma or[value] => append(list, value),
    }
    or: Expr {
        and[value] => value,
        or[left] Or(op) and[right] => Expr::binary(left, op, right),
    }
    and: Expr {
        negation[value] => value,
        and[left] And(op) negation[right] => Expr::binary(left, op, right),
    }
    negation: Expr {
        concat[value] => value,
        concat[left] comparison_op[op] concat[right] => Expr::binary(left, op, right),
        Not(op) negation[value] => Expr::unary(op, value),
    }
    concat: Expr {
        sum[value] => value,
        concat[left] Concat(op) sum[right] => Expr::binary(left, op, right),
    }
    sum: Expr {
        term[value] => value,
        sum[left] sum_op[op] term[right] => Expr::binary(left, op, right),
    }
    term: Expr {
        power[value] => value,
        term[left] term_op[op] power[right] => Expr::binary(left, op, right),
    }
    power: Expr {
        atom[value] => value,
        atom[left] Exp(op) power[right] => Expr::binary(left, op, right),
        prefix_op[op] power[value] => Expr::unary(op, value),
    }
    atom: Expr {
        variable[value] => value,
        call[value] => value,
        Integer(value) => value,
        StringLiteral(value) => value,
        True => Expr::new(span!(), E::Bool(true)),
        False => Expr::new(span!(), E::Bool(false)),
        New simple_type[element] sizes[sizes] => Expr::new(span!(), E::NewArray(element, sizes)),
        LParen or[value] RParen => Expr::new(span!(), E::Paren(value)),
        BadExpression => Expr::new(span!(), E::Error),
    }
    variable: Expr {
        Id(name) => Expr::name(name),
        variable[array] LBrack or[index] RBrack => Expr::new(span!(), E::Index(array, index)),
    }
    call: Expr {
        Id(name) LParen RParen => Expr::new(span!(), E::Call(name, vec![])),
        Id(name) LParen expressions[arguments] RParen => Expr::new(span!(), E::Call(name, arguments)),
    }
    sizes: Vec<Expr> {
        LBrack or[size] RBrack => vec![size],
        sizes[list] LBrack or[size] RBrack => append(list, size),
    }

    comparison_op: Ident { Eq(op) => op, Neq(op) => op, Lt(op) => op, Le(op) => op, Gt(op) => op, Ge(op) => op }
    sum_op: Ident { Plus(op) => op, Minus(op) => op }
    term_op: Ident { Times(op) => op, Divide(op) => op, Mod(op) => op }
    prefix_op: Ident { Minus(op) => op, Abs(op) => op, Hash(op) => op }
}
