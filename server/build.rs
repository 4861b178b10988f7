fn main() {
    // Queries are checked against `.sqlx/`, whatever DATABASE_URL says.
    // Only scripts/prepare-queries, which names the folder to write, asks a database.
    println!("cargo::rerun-if-env-changed=SQLX_OFFLINE_DIR");
    if std::env::var_os("SQLX_OFFLINE_DIR").is_none() {
        println!("cargo::rustc-env=SQLX_OFFLINE=true");
    }
    println!("cargo::rerun-if-changed=migrations");
    println!("cargo::rerun-if-changed=demo-modules");
}
