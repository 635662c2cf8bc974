# Builds the interface files DEFINITIONS, which use the packages NEEDS, as the package NAME, for Python alone.
cmake_minimum_required(VERSION 3.20)
project(${NAME})

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
foreach(need ${NEEDS})
  find_package(${need} REQUIRED)
endforeach()

# The C++ types take most of the time, and rclpy does not use them.
list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "^rosidl_[a-z_]+_cpp:")

rosidl_generate_interfaces(${NAME} ${DEFINITIONS} DEPENDENCIES ${NEEDS})
ament_export_dependencies(rosidl_default_runtime)
ament_package()
