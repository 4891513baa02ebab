# Makes HiGHS build several times faster. .cargo/config.toml hands this file to the build script of highs-sys.

# Most of the time goes into parsing and instantiating the same headers, which a unity build does once for a batch of files.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 24)
# HiGHS names its files' private namespaces by this macro, so that they do not clash within a batch.
set(CMAKE_UNITY_BUILD_UNIQUE_ID HIGHS_UNITY_ID)

# -O3 takes longer to compile than -O2, and makes HiGHS no faster.
if(NOT CMAKE_HOST_WIN32)
  set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "")
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "")
endif()
