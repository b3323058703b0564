fn main() -> std::process::ExitCode {
    stg2_lab::internals::main()
}
