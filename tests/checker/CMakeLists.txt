find_package(nlohmann_json REQUIRED)

add_executable(engine_answers engine_answers.cc)
target_link_libraries(engine_answers PRIVATE tieout_replay nlohmann_json::nlohmann_json)

tieout_node_tests(checker TIEOUT_ENGINE_ANSWERS=$<TARGET_FILE:engine_answers>
                  TIEOUT_CHECKER=${PROJECT_BINARY_DIR}/checker.html)
