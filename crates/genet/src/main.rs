fn main() -> std::process::ExitCode {
    genet::main()
}
