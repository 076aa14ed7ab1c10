# `cmake --install`, `find_package(causeq)` and the Debian package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(data ${CMAKE_INSTALL_DATADIR})
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/causeq)

set_target_properties(causeq_program PROPERTIES EXPORT_NAME program)
install(TARGETS causeq causeq_program EXPORT causeq FILE_SET HEADERS INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT causeq NAMESPACE causeq:: FILE causeq-config.cmake DESTINATION ${package_dir})
write_basic_package_version_file(causeq-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/causeq-config-version.cmake DESTINATION ${package_dir})

configure_file(packaging/causeq.1.in causeq.1 @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/causeq.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/completion/causeq.bash DESTINATION ${data}/bash-completion/completions RENAME causeq)
install(FILES packaging/completion/causeq.zsh DESTINATION ${data}/zsh/vendor-completions RENAME _causeq)
install(DIRECTORY packaging/vim/ DESTINATION ${data}/vim/vimfiles)
install(DIRECTORY models packaging/textmate DESTINATION ${data}/causeq)
install(FILES packaging/report.schema.json DESTINATION ${data}/causeq)
install(FILES README.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Causeq authors")
set(CPACK_PACKAGE_DESCRIPTION
    "Causeq decides step, pomset, history-preserving and interleaving bisimilarity of
actor models, Petri nets and labelled transition systems, and explains each
difference with a run and a checked formula.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/packaging/triggers)
include(CPack)
