cmake_minimum_required(VERSION 3.18...3.31)
project(polylab LANGUAGES CXX)

install(DIRECTORY instances DESTINATION polylab)
