; The support of a program that was built. `supervised.j` has the same methods.

.method static $begin()V
    return
.end method

.method static $askForInput()V
    return
.end method

.method static $watch()V
    return
.end method

; Prints the first of the places, and the fault with its control characters made harmless.
.method static $report(Ljava/lang/String;Ljava/lang/String;)V
    aload 0
    iconst_0
    aload 0
    bipush 10
    invokevirtual java/lang/String/indexOf(I)I
    invokevirtual java/lang/String/substring(II)Ljava/lang/String;
    ldc ": "
    invokevirtual java/lang/String/concat(Ljava/lang/String;)Ljava/lang/String;
    aload 1
    ldc "[\p{Cc}&&[^\u0009]]"
    ldc "\ufffd"
    invokevirtual java/lang/String/replaceAll(Ljava/lang/String;Ljava/lang/String;)Ljava/lang/String;
    invokevirtual java/lang/String/concat(Ljava/lang/String;)Ljava/lang/String;
    ldc "\n"
    invokevirtual java/lang/String/concat(Ljava/lang/String;)Ljava/lang/String;
    invokestatic $complain(Ljava/lang/String;)V
    return
.end method
