# Makes HiGHS build several times faster. .cargo/config.toml hands this file to the build script of highs-sys.

# Most of the time goes into parsing and instantiating the same headers, which a unity build does once for a batch of files.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 48)
# HiGHS names its files' private namespaces by this macro, so that they do not clash within a batch.
set(CMAKE_UNITY_BUILD_UNIQUE_ID HIGHS_UNITY_ID)

# HiGHS spends its time following sparse indices, so the higher levels of optimisation gain little. The two further
# flags let the compiler inline across a batch, and keep values in registers.
if(NOT CMAKE_HOST_WIN32)
  set(CMAKE_C_FLAGS_RELEASE "-O1 -DNDEBUG" CACHE STRING "")
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -fno-semantic-interposition -fstrict-aliasing -DNDEBUG" CACHE STRING "")
endif()
