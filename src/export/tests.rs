use super::atomic;

#[test]
fn a_failed_write_leaves_the_earlier_file_and_no_litter() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("final.spdg");
    atomic::write(&path, |writer| Ok(writer.write_all(b"earlier")?)).unwrap();
    let failed = atomic::write(&path, |writer| {
        writer.write_all(&[0; 100_000])?;
        Err(std::io::Error::from(std::io::ErrorKind::StorageFull).into())
    });
    assert!(failed.unwrap_err().to_string().contains("final.spdg"));
    assert_eq!(std::fs::read(&path).unwrap(), b"earlier");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}
