@rem The npm scripts use exec so that signals reach node. cmd.exe has no exec, and finds this.
@%*
