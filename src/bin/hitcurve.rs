fn main() -> std::process::ExitCode {
    hitcurve::programs::command_line()
}
