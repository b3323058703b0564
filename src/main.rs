fn main() -> std::process::ExitCode {
    stg2_lab::cli::main()
}
