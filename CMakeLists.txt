cmake_minimum_required(VERSION 3.20)
project(tamp_planner)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(rosidl_default_generators REQUIRED)
set(message_packages builtin_interfaces geometry_msgs sensor_msgs std_msgs trajectory_msgs)
foreach(package ${message_packages})
  find_package(${package} REQUIRED)
endforeach()

file(GLOB interfaces RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS action/*.action msg/*.msg srv/*.srv)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES ${message_packages})

# The generator has made the Python package, with an empty __init__.py; ours is installed over it.
set(python_package ${PYTHON_INSTALL_DIR}/${PROJECT_NAME})
install(CODE "file(REMOVE \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${python_package}/__init__.py\")")
install(DIRECTORY ${PROJECT_NAME}/ DESTINATION ${python_package} PATTERN __pycache__ EXCLUDE)
install(DIRECTORY benchmarks config urdf DESTINATION ${python_package})
install(DIRECTORY config launch urdf DESTINATION share/${PROJECT_NAME})

# Programs run under the Python that built them, so a virtual environment needs to be active only for the build.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
function(install_program name module)
  set(script ${CMAKE_CURRENT_BINARY_DIR}/programs/${name})
  file(WRITE ${script} "#!${Python3_EXECUTABLE}\nfrom ${module} import main\n\n")
  file(APPEND ${script} "if __name__ == '__main__':\n    raise SystemExit(main())\n")
  foreach(destination lib/${PROJECT_NAME} ${ARGN})
    install(PROGRAMS ${script} DESTINATION ${destination})
  endforeach()
endfunction()
install_program(tamp tamp_planner.cli bin)
foreach(node task_planner reachability_graph sim_robot launch_facts)
  install_program(${node} tamp_planner.ros.${node})
endforeach()
install_program(gazebo_scene tamp_planner.ros.gazebo.scene_node)

if(BUILD_TESTING)
  find_package(ament_cmake_pytest REQUIRED)
  ament_add_pytest_test(installed test/workspace/check_installed_nodes.py TIMEOUT 900)
endif()

ament_export_dependencies(rosidl_default_runtime ${message_packages})
ament_package()
